"""Testing a pack: its examples, its properties and the faults that `lint` finds."""

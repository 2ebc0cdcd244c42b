"""Combinations of actions. The factors come from the clauses; this only enumerates and adds."""

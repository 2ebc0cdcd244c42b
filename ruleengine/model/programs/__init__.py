"""Whole model files, as analysis programs write them.

The readers know a format's tables (`saf`, `sap2000`) and give a `structure`. Which input a shape,
a material or a force stands for is said by a pack (`description`). `model_file` then turns the
structure into the two tables that the rest of `model/` runs: forces and members.
"""

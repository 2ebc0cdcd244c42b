"""Checks a whole model from its tables. The data flows through these in turn.

`read` turns files and frames into blocks of rows, `join` adds each member's inputs, `diagram` puts
the rows of one member and combination in order, `check` runs the clauses on them, and `summarise`
keeps each member's answer. `batch` drives a table through all five.
"""

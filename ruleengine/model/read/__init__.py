"""Reads tables from files and frames, as blocks of inputs and labels."""

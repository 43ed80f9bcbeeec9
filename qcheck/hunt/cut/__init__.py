"""Cuts a failing pair down to one fault, with no compiler."""

"""Writes the facts. Each change holds the lease and marks what it touches.

A file, a form, a correction or a merge is an import, which has a number and can be undone. A retraction is not.
A stored row lists the imports that brought it, and stays until the last of them is undone. So the facts never
depend on the order in which extracts arrive or are taken back.
"""

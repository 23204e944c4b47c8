"""Every change of facts. Each is an import: it holds the lease, marks what it touches, and can be undone.

A stored row lists the imports that brought it, and stays until the last of them is undone. So the facts never
depend on the order in which extracts arrive or are taken back.
"""

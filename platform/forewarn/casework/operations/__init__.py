"""Operations: who is in which, and what is done when two of them meet. Who sees whom is in graph/sight.py."""

"""Two questions about people who are not on the list. The answers feed no score."""

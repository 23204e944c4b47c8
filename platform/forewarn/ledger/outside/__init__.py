"""Contacts between a suspect and someone who is not on the list.

They are no observations: they have labels of their own and no relationship, so that no score and no walk through the
graph can come upon them. One is either kept, under the other party's pseudonym, or only counted.
"""

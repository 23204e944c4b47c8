"""What the pages and the API read. Nothing here changes the graph, or shows a restricted person."""

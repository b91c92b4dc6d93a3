"""Where a parser and its tagger go wrong."""

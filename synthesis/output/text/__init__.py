"""Numbers, sentences and tables that the terminal and the pages share."""

"""What a case file may hold: one table of keys for the reader, the wizard and the manual."""

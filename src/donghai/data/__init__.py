"""From files to clean tables: a reader for each kind of table, with its corrections and gap filling."""

"""From files to clean tables: readers, corrections, gap filling, raising and CPUE standardisation."""

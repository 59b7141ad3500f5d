"""Data at age: Lowestoft files with SAM's `model.cfg`, ASAP3's file, and spreadsheets."""

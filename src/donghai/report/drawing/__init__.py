"""Charts as SVG, drawn once for all languages.

A run draws hundreds of small charts. With matplotlib they took half the time of a quick run, so we write the SVG.
"""

"""Multispecies VPA: natural mortality by age and year, from what the stocks' predators eat."""

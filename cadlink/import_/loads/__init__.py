"""Placing the loads, and the soil, restraints and tapers that are drawn like them, on the structure."""

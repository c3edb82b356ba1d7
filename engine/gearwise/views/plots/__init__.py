"""Plots as inline SVG. Only a page that shows one imports these."""

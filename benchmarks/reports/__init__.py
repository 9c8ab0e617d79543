"""Turns results into tables and plots, and puts them between the markers of the docs."""

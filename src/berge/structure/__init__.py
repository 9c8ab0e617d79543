"""Hypergraphs: Berge-acyclicity, join trees and variable orders. Nothing here knows of costs."""

"""Lays out the workbench for the item that is selected in the pipeline browser."""

from volcycle.workbench import explore

explore()

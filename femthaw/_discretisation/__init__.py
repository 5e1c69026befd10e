"""Finite elements on moving compartments, coupled into one system for the stepper."""

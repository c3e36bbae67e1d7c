"""Draws networks, users and their links. It shares no mathematics with the analytic side."""

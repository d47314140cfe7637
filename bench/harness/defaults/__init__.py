"""Compares boosting and forests at each library's defaults, on real tables as they are.

Every library is fitted to the same random 75% of each table, in a process of its own, and scored on the rest by
log loss or RMSE. Text columns reach the peers as their own kind of category.
"""

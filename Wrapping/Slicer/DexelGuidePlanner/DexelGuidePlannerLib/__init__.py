"""The Dexel Guide Planner. Only `panel`, `results` and `forms` use Qt."""

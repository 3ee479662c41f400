"""What a search tells the user: its result, its progress and any shortfall."""

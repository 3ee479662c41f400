"""What the paper defines or measures, beyond what distances need. Above layer 3."""

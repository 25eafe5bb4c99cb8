"""The LP relaxation: its duals, and the bound that they prove. A new bound goes here."""

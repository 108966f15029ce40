"""From files as people have them to baskets. Start at read.py; recipe.py tells how it works."""

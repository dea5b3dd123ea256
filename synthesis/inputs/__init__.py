"""What a superstructure is made from: facts for the rules, or a file that states it. Internal."""

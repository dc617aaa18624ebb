"""The methods of Glize (2019), a file for each, and the steps that they share."""

"""Dial-a-ride with uncertain travel times."""

"""The fitting of motion models to recorded tracks."""

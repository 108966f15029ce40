"""What a method may ask of data, and the data that needs no file."""

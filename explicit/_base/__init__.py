"""What both packages need: errors, text, atomic files, memory, compilation and drawing."""

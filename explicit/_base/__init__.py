"""What both packages need: errors, text, files, memory, threads, compilation and drawing."""

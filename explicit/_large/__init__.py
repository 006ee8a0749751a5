"""The front doors to results beyond memory: blocks of rows, summaries and stores."""

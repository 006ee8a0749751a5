"""The shortest-path algorithms in chapter 4 of Grgurovič's thesis, and its baselines."""

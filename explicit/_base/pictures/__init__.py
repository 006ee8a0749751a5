"""Pictures and notebook tables for both engines. Matplotlib loads only when one is drawn."""

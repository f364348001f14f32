"""The synthesiser. It knows nothing of projects or windows."""

"""From a model to the kernel's arrays, and back."""

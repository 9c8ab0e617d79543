"""Applications, whose models use the public interface alone."""

"""Applications, built on the public interface alone."""

"""The mathematics and the model file: columns in, columns out, no I/O."""

"""The run: stage after stage of the compiled stepper, with what is kept and checked on the way."""

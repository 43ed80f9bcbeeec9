"""The method that multiplies narrow circuits out."""

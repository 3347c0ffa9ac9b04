"""The record, its audit and its reports."""

"""The functions that `import workbench` offers. The solvers are imported only when called."""

"""Development tools: training, measurement and pictures for the manual."""

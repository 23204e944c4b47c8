"""What an alert rule sees, and how a run of slices becomes one alert."""

"""When work can start and end. Every search asks here, and knows nothing of calendars itself."""

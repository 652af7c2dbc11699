"""What the user can do, without Qt. Widgets send their intents to the `Controller`, and show the `View` it gives."""

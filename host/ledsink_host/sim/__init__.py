"""The simulator. Its public names are those that ledsink_host exports."""

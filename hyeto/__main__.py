from hyeto.cli import main

main()

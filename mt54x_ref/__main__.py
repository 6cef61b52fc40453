from mt54x_ref.cli.main import main

main()

from vtsguard.cli import main

main()

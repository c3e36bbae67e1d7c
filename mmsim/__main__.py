from mmsim._cli import main

main()

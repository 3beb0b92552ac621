using Pnt.Cli;

using var interrupt = new Interrupt();
return App.Run(args, new Terminal(StandardStream.Output(), StandardStream.Error(), () => !Console.IsErrorRedirected, interrupt.Listen));

using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Pnt.IO;

/// <summary>A file of Linux's that has no name until it is given one, and so leaves nothing behind even if its process is killed.</summary>
internal static partial class NamelessFile
{
    private const int ReadWrite = 2, CloseOnExec = 0x80000, Nameless = 0x400000, EveryoneMayUse = 0b110_110_110;
    private const int WorkingFolder = -100, FollowLink = 0x400;

    private static int FolderFlag => RuntimeInformation.ProcessArchitecture == Architecture.X64 ? 0x10000 : 0x4000;

    /// <summary>Null where the system or the folder's file system has no such files.</summary>
    public static FileStream? Create(string folder)
    {
        bool isKnown = OperatingSystem.IsLinux() && RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.Arm64;
        int descriptor = isKnown ? Open(folder, ReadWrite | CloseOnExec | Nameless | FolderFlag, EveryoneMayUse) : -1;
        return descriptor < 0 ? null : new(new SafeFileHandle(descriptor, ownsHandle: true), FileAccess.ReadWrite);
    }

    /// <summary>The file must be flushed. Where it cannot be linked, it is copied.</summary>
    public static void Name(FileStream file, string path)
    {
        if (Link(WorkingFolder, $"/proc/self/fd/{file.SafeFileHandle.DangerousGetHandle()}", WorkingFolder, path, FollowLink) != 0)
        {
            using FileStream copy = new(path, FileMode.CreateNew, FileAccess.Write);
            file.Position = 0;
            file.CopyTo(copy);
            copy.Flush(flushToDisk: true);
        }
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags, int mode);

    [LibraryImport("libc", EntryPoint = "linkat", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Link(int oldFolder, string oldPath, int newFolder, string newPath, int flags);
}

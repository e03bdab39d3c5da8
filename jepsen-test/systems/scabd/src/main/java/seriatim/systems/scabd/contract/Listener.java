package seriatim.systems.scabd.contract;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import seriatim.harness.util.Parallel;

/** A loopback port of a clause's own, which gives each connection a thread. */
final class Listener implements Closeable {
  interface Handler {
    void serve(Socket socket) throws IOException, InterruptedException;
  }

  final InetSocketAddress address;
  private final ServerSocket server;
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final ExecutorService threads =
      Executors.newCachedThreadPool(Parallel.daemons("listener"));

  Listener(Handler handler) throws IOException {
    server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    address = (InetSocketAddress) server.getLocalSocketAddress();
    spawn(
        () -> {
          while (true) {
            Socket socket = server.accept();
            sockets.add(socket);
            spawn(
                () -> {
                  try (socket) {
                    handler.serve(socket);
                  }
                });
          }
        });
  }

  /** Runs an action until it ends, or its socket does. */
  void spawn(Expect.Action action) {
    Future<Boolean> unused =
        threads.submit(
            () -> {
              action.run();
              return true;
            });
  }

  int accepted() {
    return sockets.size();
  }

  void hangUp() throws IOException {
    for (Socket socket : sockets) {
      try (socket) {
        // Closing alone says nothing to the other end until the thread that reads has woken.
        socket.shutdownOutput();
      } catch (SocketException closedAlready) {
        // Its own thread has closed it.
      }
    }
  }

  @Override
  public void close() throws IOException {
    server.close();
    hangUp();
    threads.shutdownNow();
  }
}

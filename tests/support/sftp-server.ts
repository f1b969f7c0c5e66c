import { createHash } from "node:crypto";
import { once } from "node:events";
import ssh2 from "ssh2";

const { STATUS_CODE } = ssh2.utils.sftp;
const FOLDER = "/outbox";

export const newKeyPair = () => ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256 });

/** An SFTP server on loopback with one folder, held in memory. */
export async function startSftpServer({ password = "made-up password", publicKey } = {}) {
  const hostKey = newKeyPair();
  const files = new Map();
  const seen = { signIns: 0, opened: [] };
  const attrsOf = ({ bytes, size = bytes.length, mtime }) => ({
    mode: 0o100644,
    uid: 0,
    gid: 0,
    size,
    atime: mtime,
    mtime,
  });
  const nameOf = (path) => path.slice(FOLDER.length + 1);

  function serve(sftp) {
    let listed = false;
    sftp.on("OPENDIR", (id, path) =>
      path === FOLDER ? sftp.handle(id, Buffer.from("/")) : sftp.status(id, STATUS_CODE.NO_SUCH_FILE),
    );
    sftp.on("READDIR", (id) => {
      const names = [...files].map(([filename, file]) => ({ filename, longname: filename, attrs: attrsOf(file) }));
      if (listed || names.length === 0) sftp.status(id, STATUS_CODE.EOF);
      else sftp.name(id, names);
      listed = true;
    });
    sftp.on("STAT", (id, path) => sftp.attrs(id, attrsOf(files.get(nameOf(path)))));
    sftp.on("OPEN", (id, path) => {
      seen.opened.push(nameOf(path));
      if (files.get(nameOf(path)).locked) sftp.status(id, STATUS_CODE.PERMISSION_DENIED);
      else sftp.handle(id, Buffer.from(nameOf(path)));
    });
    sftp.on("READ", (id, handle, offset, length) => {
      const file = files.get(String(handle));
      const part = file.bytes.subarray(offset, offset + Math.min(length, file.mostBytes ?? length));
      file.onRead?.();
      if (part.length > 0) sftp.data(id, part);
      else sftp.status(id, STATUS_CODE.EOF);
    });
    sftp.on("CLOSE", (id) => sftp.status(id, STATUS_CODE.OK));
  }

  const server = new ssh2.Server({ hostKeys: [hostKey.private] }, (client) => {
    client.on("error", () => undefined);
    client.on("authentication", (attempt) => {
      seen.signIns++;
      const hasKey = publicKey && attempt.key?.data.equals(ssh2.utils.parseKey(publicKey).getPublicSSH());
      if (attempt.username === "reports" && (hasKey || attempt.password === password)) attempt.accept();
      else attempt.reject(["password", "publickey"]);
    });
    client.on("session", (accept) => accept().on("sftp", (start) => serve(start())));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");

  const digest = createHash("sha256")
    .update(Buffer.from(hostKey.public.split(" ")[1], "base64"))
    .digest("base64");
  return {
    seen,
    files,
    password,
    settings: {
      host: "127.0.0.1",
      port: server.address().port,
      username: "reports",
      folder: FOLDER,
      pattern: "*.csv*",
      hostKey: `SHA256:${digest.slice(0, 43)}`,
    },
    /** Two days old unless `hoursAgo` says otherwise. */
    put(name, text, { hoursAgo = 48, ...more } = {}) {
      files.set(name, { bytes: Buffer.from(text), mtime: Math.floor(Date.now() / 1000) - hoursAgo * 3600, ...more });
    },
    stop: () => server.close(),
  };
}

using System.CommandLine;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Dikin.Cli;
using Microsoft.Extensions.Logging;

namespace Dikin.Cluster.Cli;

/// <summary>The options by which both commands find their cluster. Secrets can come from the environment.</summary>
internal sealed class ClusterOptions
{
    private const string RedisVariable = "DIKIN_CLUSTER_REDIS", PasswordVariable = "DIKIN_CERTIFICATE_PASSWORD";

    private readonly Option<string> redis =
        Text("--redis", "HOST:PORT", $"The Redis that lists the workers (default ${RedisVariable}, or else none)");
    private readonly Option<string> name = Text("--cluster", "NAME", "The cluster's name in Redis (default dikin)");
    private readonly Option<string> address =
        Text("--address", "IP", "Where to listen (default 127.0.0.1); beyond loopback this needs mutual TLS");
    private readonly Option<int?> port = Options.Integer("--port", "The first port that workers try (default 11111)", 1);
    private readonly Option<string> certificate = Text(
        "--certificate", "FILE", $"This member's certificate, in PEM or PKCS #12; a password comes from ${PasswordVariable}");
    private readonly Option<string> key = Text("--key", "FILE", "Its private key in PEM, if that is a file of its own");
    private readonly Option<string> trust = Text("--trust", "FILE", "The authorities whose certificates make a member, in PEM");
    private readonly Option<double?> probeInterval = Options.Number(
        "--probe-interval", "SECONDS", "How often workers probe each other (default 5)", "from 1 to 3600 seconds",
        value => value is >= 1 and <= 3600);
    private readonly Option<double?> patience = Options.Number(
        "--patience", "SECONDS", "How long to wait for a cluster that does not answer (default 120)",
        "positive, and at most 604800 seconds", value => value is > 0 and <= 604800);
    private readonly Option<bool> verbose = new("--verbose") { Description = "Print Orleans's warnings on standard error" };

    public ClusterOptions(Command command, bool listens)
    {
        foreach (Option option in (Option[])[redis, name, address, port, certificate, key, trust, probeInterval, patience,
            verbose])
        {
            if (listens || option != address)
            {
                command.Options.Add(option);
            }
        }
    }

    public ILoggerFactory? OrleansLog(ParseResult parsed) => !parsed.GetValue(verbose) ? null : LoggerFactory.Create(log => log
        .SetMinimumLevel(LogLevel.Warning)
        .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace));

    public ClusterSettings Settings(ParseResult parsed)
    {
        var usual = new ClusterSettings();
        TimeSpan? Seconds(Option<double?> option) => parsed.GetValue(option) is double value ? TimeSpan.FromSeconds(value) : null;
        return new ClusterSettings
        {
            Redis = (parsed.GetValue(redis) ?? Environment.GetEnvironmentVariable(RedisVariable)) is [_, ..] text ? text : null,
            Name = parsed.GetValue(name) ?? usual.Name,
            Address = parsed.GetValue(address) is not string ip ? usual.Address
                : IPAddress.TryParse(ip, out IPAddress? parsedIp) ? parsedIp
                : throw new ArgumentException($"--address must be an IP address, not '{ip}'."),
            Port = parsed.GetValue(port) ?? usual.Port,
            Certificate = parsed.GetValue(certificate) is string own ? Load(own, () => ReadOwn(own, parsed.GetValue(key))) : null,
            TrustedAuthorities = parsed.GetValue(trust) is string others ? Load(others, () => ReadAuthorities(others)) : [],
            ProbeInterval = Seconds(probeInterval) ?? usual.ProbeInterval,
            Patience = Seconds(patience) ?? usual.Patience,
        };
    }

    private static Option<string> Text(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    private static T Load<T>(string path, Func<T> read)
    {
        try
        {
            return File.Exists(path) ? read() : throw new IOException($"{path}: no such file");
        }
        catch (CryptographicException fault)
        {
            throw new IOException($"{path}: the certificate or its key cannot be read: {fault.Message}", fault);
        }
    }

    private static X509Certificate2 ReadOwn(string path, string? keyPath)
    {
        string? password = Environment.GetEnvironmentVariable(PasswordVariable);
        if (!File.ReadAllText(path).Contains("-----BEGIN", StringComparison.Ordinal))
        {
            return X509CertificateLoader.LoadPkcs12FromFile(path, password);
        }

        // TLS on Windows cannot use a key that was read from PEM, but can once it has passed through PKCS #12.
        using X509Certificate2 pem = string.IsNullOrEmpty(password)
            ? X509Certificate2.CreateFromPemFile(path, keyPath)
            : X509Certificate2.CreateFromEncryptedPemFile(path, password, keyPath);
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
    }

    private static X509Certificate2[] ReadAuthorities(string path)
    {
        var authorities = new X509Certificate2Collection();
        authorities.ImportFromPemFile(path);
        return authorities.Count > 0 ? [.. authorities] : throw new IOException($"{path}: it holds no certificate in PEM");
    }
}

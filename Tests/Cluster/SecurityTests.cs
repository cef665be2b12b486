using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Dikin.Cli;
using Dikin.Cluster.Cli;

namespace Dikin.Cluster.Tests;

/// <summary>Who may listen where, and who is let in. Nothing here binds or connects beyond loopback.</summary>
public sealed class SecurityTests : IDisposable
{
    private static readonly X509Certificate2 Authority = Issue("authority", null), OtherAuthority = Issue("authority", null);

    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    /// <summary>Only the check of the settings runs, so no socket is made even if the rule were broken.</summary>
    [TestCase("0.0.0.0", false, "requires mutual TLS")]
    [TestCase("::", false, "requires mutual TLS")]
    [TestCase("192.0.2.1", false, "requires mutual TLS")]
    [TestCase("0.0.0.0", true, "give the one address")]
    [TestCase("192.0.2.1", true, "needs Redis")]
    public void ListeningBeyondLoopbackRequiresMutualTls(string address, bool withTls, string cause)
    {
        ClusterSettings settings =
            (withTls ? Member(Authority) : new ClusterSettings()) with { Address = IPAddress.Parse(address) };
        Assert.That(settings.Check, Throws.ArgumentException.With.Message.Contains(cause));
    }

    [Test]
    public async Task AWorkerChecksItsSettingsBeforeItListens() => await Assert.ThatAsync(
        () => ClusterWorker.StartAsync(Member(Authority) with { TrustedAuthorities = [], Port = WorkerProcess.FreePort() }),
        Throws.ArgumentException.With.Message.Contains("both a certificate and a trusted authority"));

    [Test]
    public async Task OnlyThoseWithATrustedCertificateAreLetIn()
    {
        int port = WorkerProcess.FreePort();
        using var log = new Transcript();
        await using ClusterWorker worker =
            await ClusterWorker.StartAsync(Member(Authority) with { Port = port, Log = log.WriteLine }, threads: 1);
        ClusterSettings[] strangers =
        [
            new(),
            Member(OtherAuthority),
            Member(Authority) with { Certificate = Issue("expired", Authority, days: -1) },
            Member(Authority) with { TrustedAuthorities = [OtherAuthority] },
        ];
        await Task.WhenAll(strangers.Select(stranger => Assert.ThatAsync(
            () => ClusterConnection.OpenAsync(stranger with { Port = port, Patience = TimeSpan.FromSeconds(0.1) }),
            Throws.TypeOf<ClusterException>().With.Message.Contains("accepts this client"))));
        await Assert.ThatAsync(
            () => ClusterWorker.StartAsync(Member(OtherAuthority) with { Port = port, Patience = TimeSpan.FromSeconds(4) }),
            Throws.TypeOf<ClusterException>().With.Message.Contains("cannot join"));
        Assert.That(log.ToString(), Is.Empty);

        // A second worker and the tool, with the files that a user would give it, are let in.
        await using ClusterWorker second = await ClusterWorker.StartAsync(Member(Authority) with { Port = port }, threads: 1);
        X509Certificate2 own = Issue("client", Authority);
        string Write(string name, string text)
        {
            File.WriteAllText(Path.Join(folder, name), text);
            return Path.Join(folder, name);
        }

        string samples = Path.Join(AppContext.BaseDirectory, "Samples"), results = Path.Join(folder, "results.csv");
        string[] args =
        [
            "batch", $"{samples}/workshop.mps", $"{samples}/scenarios.csv", "--output", results, "--port", $"{port}",
            "--certificate", Write("own.pem", own.ExportCertificatePem()),
            "--key", Write("own.key", own.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem()),
            "--trust", Write("authority.pem", Authority.ExportCertificatePem()),
        ];
        Assert.That(ClusterTool.Run(args, new Terminal(log, log, () => Stream.Null)), Is.Zero, log.ToString());
        Assert.That(File.ReadAllText(results), Does.Contain("as planned,optimal,2").And.Contain("big order,primal_infeasible"));
    }

    [TestCase("--certificate", "the certificate or its key cannot be read")]
    [TestCase("--trust", "it holds no certificate in PEM")]
    public void AFileThatIsNoCertificateIsNamed(string option, string cause)
    {
        using var log = new Transcript();
        string[] args = ["worker", option, Path.Join(AppContext.BaseDirectory, "Samples/scenarios.csv")];
        Assert.That(ClusterTool.Run(args, new Terminal(log, log, () => Stream.Null) { Interrupt = new(true) }), Is.EqualTo(2));
        Assert.That(log.ToString(), Does.StartWith("dikin-cluster: ").And.Contain($"scenarios.csv: {cause}"));
    }

    /// <summary>Settings that trust the cluster's authority, with a certificate from any.</summary>
    private static ClusterSettings Member(X509Certificate2 issuer) =>
        new() { Certificate = Issue("member", issuer), TrustedAuthorities = [Authority] };

    private static X509Certificate2 Issue(string name, X509Certificate2? issuer, int days = 1)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(issuer is null, false, 0, critical: true));
        DateTimeOffset now = DateTimeOffset.UtcNow;
        using X509Certificate2 made = issuer is null
            ? request.CreateSelfSigned(now.AddDays(-9), now.AddDays(9))
            : request.Create(issuer, now.AddDays(-2), now.AddDays(days), Guid.NewGuid().ToByteArray()).CopyWithPrivateKey(key);
        return X509CertificateLoader.LoadPkcs12(made.Export(X509ContentType.Pkcs12), null, X509KeyStorageFlags.Exportable);
    }
}

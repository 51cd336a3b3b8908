package sim

import (
	"strings"
	"testing"
)

const expiry = "backend.expiration_days"

func TestStagedValuesArePrivateUntilCommit(t *testing.T) {
	s := start(t, Options{})
	c, other := editing(t, s), logIn(t, s, "operator")
	c.put(settingsURL, edited(s, expiry, "90")).want(200)
	c.get(settingsURL).want(200, `"expiration_days": 90`)
	c.get(transactionRoute).want(200, `"open"`)
	c.get(transactionRoute+"/changes").want(200, `"replace"`, `"expiration_days": 0`, `"expiration_days": 90`)
	c.post(transactionRoute, "").want(409, "DoubleTransaction")
	other.get(settingsURL).want(200, `"expiration_days": 0`)
	other.post(transactionRoute, "").want(409, "WebGuiOrRpcApiConfigInProgress")
	equal(t, "locked", s.Locked(), true)
	c.put(transactionRoute, `{"status": "done"}`).want(400, "status must be")
	c.commit().want(200)
	other.get(settingsURL).want(200, `"expiration_days": 90`)
	equal(t, "locked", s.Locked(), false)
	c.commit().want(409, "NoTransaction")
}

func TestRollbackAndExpiryDiscardEverything(t *testing.T) {
	s := start(t, Options{})
	before := edited(s)
	for _, end := range []func(*client){
		func(c *client) { c.delete(transactionRoute).want(200) },
		func(c *client) { s.ExpireSessions(); c.commit().want(401, "Unauthenticated") },
	} {
		c := editing(t, s)
		c.put(settingsURL, edited(s, expiry, "90")).want(200)
		end(c)
		equal(t, "locked", s.Locked(), false)
		equal(t, "live", edited(s), before)
	}
}

func TestWritesNeedATransaction(t *testing.T) {
	for _, tc := range []struct {
		implicit bool
		status   int
	}{{false, 409}, {true, 200}} {
		s := start(t, Options{Switches: Switches{ImplicitTransaction: tc.implicit}})
		logIn(t, s, "admin").put(settingsURL, edited(s)).want(tc.status)
		equal(t, "locked", s.Locked(), tc.implicit)
	}
}

func TestTheWebInterfaceHoldsTheLock(t *testing.T) {
	s := start(t, Options{})
	c := logIn(t, s, "admin")
	release := s.HoldLock()
	c.post(transactionRoute, "").want(409, "WebGuiOrRpcApiConfigInProgress")
	release()
	release()
	equal(t, "locked", s.Locked(), false)
	c.post(transactionRoute, "").want(200)
}

func TestConcurrentTransactionsCollideAtCommit(t *testing.T) {
	s := start(t, Options{Switches: Switches{ConcurrentTransactions: true}})
	first, second := editing(t, s), editing(t, s)
	second.get(settingsURL).want(200)
	first.put(settingsURL, edited(s, expiry, "1")).want(200)
	first.commit().want(200)
	second.put(settingsURL, edited(s, expiry, "2")).want(200)
	second.commit().want(409, "MidAirCollision")
	first.get(settingsURL).want(200, `"expiration_days": 1`)
}

func TestCommitMessageIsRequiredByOldOrNewSettings(t *testing.T) {
	for _, tc := range []struct {
		as400  bool
		status int
	}{{false, 500}, {true, 400}} {
		s := start(t, Options{Switches: Switches{CommitMessage400: tc.as400}})
		for _, value := range []string{"true", "false"} {
			c := editing(t, s)
			c.put(settingsURL, edited(s, "require_commitlog", value)).want(200)
			c.commit().want(tc.status, "CommitMessageMissing")
			c.put(transactionRoute, `{"status": "commit", "message": "now `+value+`"}`).want(200)
		}
		equal(t, "messages", strings.Join(s.Commits(), ", "), "now true, now false")
	}
}

func TestSecretsAreWriteOnlyAndSingleUse(t *testing.T) {
	s := start(t, Options{Scenario: "radius"})
	c := editing(t, s)
	c.post(passwordsURL, `{"plain": ""}`).want(400, "plain")
	c.post(passwordsURL, encode(object{"plain": strings.Repeat("x", 151)})).want(400, "plain").without("xxx")
	c.create(passwordsURL, object{"plain": strings.Repeat("é", 150)})
	key := c.create(passwordsURL, object{"plain": "top secret"})
	c.get(passwordsURL).want(405)
	c.get(passwordsURL + "/" + key).want(405)
	c.delete(passwordsURL + "/" + key).want(405)
	c.get(transactionRoute+"/changes").want(200, key).without("top secret")
	twice := edited(s, "method.servers.0.shared_secret", encode(key), "method.servers.1.shared_secret", encode(key))
	c.put(settingsURL, twice).
		want(400, "referenced once")
	c.put(settingsURL, edited(s, "method.servers.0.shared_secret", encode(key))).want(200)
	c.get(settingsURL).want(200, passwordsURL+"#"+key)
}

func TestUnreferencedSecretsVanish(t *testing.T) {
	for _, survive := range []bool{false, true} {
		s := start(t, Options{Scenario: "posix", Switches: Switches{OrphanPasswordsSurvive: survive}})
		old := liveText(s, "backend", "bind_password")
		c := editing(t, s)
		key := c.create(passwordsURL, object{"plain": "new"})
		c.put(settingsURL, edited(s, "backend.bind_password", encode(key))).want(200)
		c.commit().want(200)
		plain, _ := s.Secret(key)
		equal(t, "new secret", plain, "new")
		_, kept := s.Secret(old)
		equal(t, "old secret kept", kept, survive)
	}
}

func TestIdentitiesNeedAMatchingKeyAndNeverShowIt(t *testing.T) {
	s := start(t, Options{})
	c, url := editing(t, s), href(identitiesPath)
	cert, key := s.ClientCertificate("one")
	_, otherKey := s.ClientCertificate("two")
	c.post(url, encode(identityBody(cert, otherKey))).want(400, "private_key must be the key")
	c.post(url, encode(identityBody(cert, cert))).want(400, "private_key must be an unencrypted")
	c.get(url+"/"+c.create(url, identityBody(cert, key))).want(200, "CERTIFICATE").without("PRIVATE")
}

func TestCollectionItemsAreCreatedAndDeleted(t *testing.T) {
	s := start(t, Options{Scenario: "x509"})
	c := editing(t, s)
	staff := liveText(s, "method", "trusted_ca")
	body := lookup[object](c.get(caListsURL+"/"+staff).want(200, "staff-ca").json, "body")
	body["name"] = "copy"
	key := c.create(caListsURL, body)
	c.delete(caListsURL+"/"+staff).want(400, "still referenced")
	c.put(settingsURL, edited(s, "method.trusted_ca", encode(key))).want(200)
	c.delete(caListsURL + "/" + staff).want(200)
	c.get(transactionRoute+"/changes").want(200, `"create"`, `"delete"`)
	c.commit().want(200)
	c.get(caListsURL).want(200, key).without(staff)
	c.get(caListsURL + "/" + staff).want(404)
}
